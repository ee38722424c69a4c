package cases;

/** After Listing 7 of the paper: a store goes to the field of every object that its base can be, and of no other. */
class Storing {
  static class Cell {
    Object content;
  }

  static void run() {
    Cell /*=first,second*/cell;
    cell = /*first:*/new Cell();
    cell = /*second:*/new Cell();
    /*=first,second*/cell./*=stored*/content /*=stored*/= /*stored:*/new Object();
  }

  static Object[] readBack(boolean flag) {
    Cell one = new Cell(), two = new Cell(), apart = new Cell();
    (flag ? one : two).content = /*scattered:*/new Object();
    return new Object[] {one./*=scattered*/content, two./*=scattered*/content, apart./*=*/content};
  }
}
