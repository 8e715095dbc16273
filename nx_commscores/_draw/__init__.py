"""Make the places, the colours and the canvas of the pictures of communities."""
