"""The imported timetable: its tables, and the readers of its files."""
