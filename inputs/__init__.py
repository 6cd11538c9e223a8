"""What any user's input needs: one error, declared parameters, safe saving, and tables."""
