"""Finding a fair allocation of one instance, without a table of all bundles."""
