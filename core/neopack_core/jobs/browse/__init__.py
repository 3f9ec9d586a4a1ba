"""Looking into sources and finished media: listing them, and taking files out."""
