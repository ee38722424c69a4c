package shop;

public class MemberDiscount implements Discount {
    @Override
    public long apply(long cents) {
        return cents * 9 / 10;
    }
}
