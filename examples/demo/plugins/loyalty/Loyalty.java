package loyalty;

import shop.MemberDiscount;
import shop.Shop;

/** Calls no hot method, but writes a field that one reads. */
public class Loyalty {
    public static void enrol() {
        Shop.checkout.discount = new MemberDiscount();
    }
}
