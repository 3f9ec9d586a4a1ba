"""What is printed and signed: labels, the certificate, the transfer list and the report."""
