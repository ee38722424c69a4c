package cases;

/** After Listing 6 of the paper: a load merges the field of every object that its base can be. */
class Loading {
  static class Cell {
    Object content = /*initial:*//*=initial*/new Object();
  }

  static void run() {
    Cell /*=first,second*/cell;
    cell = /*first:*/new Cell();
    cell = /*second:*/new Cell();
    Object /*=initial*/read = /*=first,second*/cell./*=initial*/content;
  }
}
