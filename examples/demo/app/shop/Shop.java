package shop;

public class Shop {
    public static final Checkout checkout = new Checkout();

    public static void main(String[] args) {
        Cart cart = new Cart();
        cart.add(new Book(1250));
        cart.add(new Lamp(4900));
        Account customer = new Account(10_000);
        Account till = new Account(0);
        long due = checkout.total(cart, new SalesTax()) + checkout.shipping(new Post(), cart);
        checkout.pay(customer, till, due);
        System.out.println("Paid " + till.cents + " cents. A courier costs " + new Courier().fee(cart.size) + ".");
        System.out.println("Members would have paid " + new MemberDiscount().apply(due) + ".");
    }
}
