"""An officer's work on the packs: reading, checking, testing, comparing and starting them."""
