package shop;

public class Cart {
    final Item[] items = new Item[16];
    int size;

    public void add(Item item) {
        items[size++] = item;
    }
}
