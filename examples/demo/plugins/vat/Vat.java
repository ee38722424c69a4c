package vat;

import shop.Cart;
import shop.Shop;
import shop.Tax;

/** A second kind of tax. */
public class Vat implements Tax {
    @Override
    public long on(long cents) {
        return cents / 5;
    }

    public static long quote(Cart cart) {
        return Shop.checkout.total(cart, new Vat());
    }
}
