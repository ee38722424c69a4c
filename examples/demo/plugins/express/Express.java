package express;

import shop.Cart;
import shop.Courier;
import shop.Shop;

/** Adds no subtype of anything, but hands a courier to a method that has only ever seen the post. */
public class Express {
    public long quote(Cart cart) {
        return Shop.checkout.shipping(new Courier(), cart);
    }
}
