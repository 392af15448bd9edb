"""Cross-sections: templates, meshes, thin-walled properties and holes. Private but for what `dsmcore` exports."""
