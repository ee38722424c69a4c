package shop;

public class Post implements Carrier {
    @Override
    public long fee(int parcels) {
        return 300L * parcels;
    }
}
