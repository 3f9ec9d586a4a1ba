"""What a business system hands to the records office (NAK 29-1), and the answers to it."""
