"""What the crew should do with foils and ballast. Nothing here moves anything."""
