package express;

import shop.Cart;
import shop.Checkout;
import shop.Courier;

/** Adds no subtype of anything, but hands a courier to a method that has only ever seen the post. */
public class Express {
    public long quote(Checkout checkout, Cart cart) {
        return checkout.shipping(new Courier(), cart);
    }
}
