"""Wave gauge and paddle records, read from the files of laboratories and CFD codes."""
