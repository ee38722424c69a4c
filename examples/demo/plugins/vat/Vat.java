package vat;

import shop.Cart;
import shop.Checkout;
import shop.Tax;

/** A second kind of tax. */
public class Vat implements Tax {
    @Override
    public long on(long cents) {
        return cents / 5;
    }

    public static long quote(Checkout checkout, Cart cart) {
        return checkout.total(cart, new Vat());
    }
}
