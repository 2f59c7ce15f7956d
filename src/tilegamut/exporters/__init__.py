"""Write a result as files that media servers, engines and projector menus take."""
