"""What is left to do, and where its files go, decided before any job runs."""
