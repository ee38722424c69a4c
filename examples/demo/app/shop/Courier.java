package shop;

public class Courier implements Carrier {
    @Override
    public long fee(int parcels) {
        return 900L * parcels;
    }
}
