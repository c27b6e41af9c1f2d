"""What the readers of text tables and spreadsheets share."""
