"""What lasts: tables, blobs and the job queue."""
