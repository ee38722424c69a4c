package shop;

public class SalesTax implements Tax {
    @Override
    public long on(long cents) {
        return cents * 8 / 100;
    }
}
