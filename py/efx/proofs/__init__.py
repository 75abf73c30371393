"""Results as Lean modules, and the folders that hold them."""
