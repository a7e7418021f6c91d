"""Long trials of the firmware, and of the scenario suite itself."""
