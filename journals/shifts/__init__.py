"""Who held which station, and when."""
