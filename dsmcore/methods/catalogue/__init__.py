"""The built-in methods, one module for each source. Every method in this package is registered. Private."""
