"""Design methods, evaluated on whole arrays of columns. Private: the public names are in `dsmcore.__all__`."""
