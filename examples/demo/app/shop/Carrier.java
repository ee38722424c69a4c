package shop;

public interface Carrier {
    long fee(int parcels);
}
