package shop;

public class Account {
    long cents;

    public Account(long cents) {
        this.cents = cents;
    }
}
