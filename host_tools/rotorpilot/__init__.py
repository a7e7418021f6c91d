"""Host tools: command line, serial client, flashing, dashboard, reports and fitting."""
