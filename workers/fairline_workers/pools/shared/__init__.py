"""Workers that many jobs share in turns."""
