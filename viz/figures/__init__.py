"""Figures and animations, in Matplotlib."""
