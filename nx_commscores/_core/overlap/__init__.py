"""Find communities that overlap."""
