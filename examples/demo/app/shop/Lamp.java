package shop;

public class Lamp implements Item {
    private final long cents;

    public Lamp(long cents) {
        this.cents = cents;
    }

    @Override
    public long price() {
        return cents;
    }
}
