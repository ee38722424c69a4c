package loyalty;

import shop.Checkout;
import shop.MemberDiscount;

/** Calls no hot method, but writes a field that one reads. */
public class Loyalty {
    public void enrol(Checkout checkout) {
        checkout.discount = new MemberDiscount();
    }
}
