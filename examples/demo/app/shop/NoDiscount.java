package shop;

public class NoDiscount implements Discount {
    @Override
    public long apply(long cents) {
        return cents;
    }
}
