"""Work on paper: a notebook's rows come back, and a station that is cut off is marked."""
