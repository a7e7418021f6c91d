"""A running board as its crew sees it: what `monitor` and `dashboard` share."""
