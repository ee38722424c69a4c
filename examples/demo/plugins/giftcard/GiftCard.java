package giftcard;

import shop.Account;
import shop.Cart;
import shop.Checkout;
import shop.Post;

/** Calls two hot methods, with nothing that they have not been proved to cope with. */
public class GiftCard {
    public void send(Checkout checkout, Cart cart) {
        checkout.pay(new Account(5000), new Account(0), checkout.shipping(new Post(), cart));
    }
}
