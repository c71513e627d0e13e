"""The physical picture of a track, and what must always hold of it, whatever the working.

It knows no blank, telephonogram or order: only bodies, and the metres that each may take.
"""
