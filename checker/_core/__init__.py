"""What every other package uses: errors, formatting, the table schemas and progress."""
