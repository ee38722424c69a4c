package shop;

/** The hot code. A JIT would like to inline each of these calls. */
public class Checkout {
    public Discount discount = new NoDiscount();

    public long total(Cart cart, Tax tax) {
        long sum = 0;
        for (int i = 0; i < cart.size; i++) {
            sum += cart.items[i].price();
        }
        sum = discount.apply(sum);
        return sum + tax.on(sum);
    }

    public long shipping(Carrier carrier, Cart cart) {
        return carrier.fee(cart.size);
    }

    public void pay(Account from, Account to, long cents) {
        from.cents -= cents;
        to.cents += cents;
    }
}
