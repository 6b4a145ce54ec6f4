"""The second checker, which shares no code with the first: `python -m modecert.checker.verify CERT`."""
