"""An instance's analysis for people to read: text for `check`, a page for `report`."""
