package shop;

public class Book implements Item {
    private final long cents;

    public Book(long cents) {
        this.cents = cents;
    }

    @Override
    public long price() {
        return cents;
    }
}
