"""What staff can see and do. The pages, the commands and the JSON API all come through here."""
