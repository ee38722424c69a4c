package shop;

public interface Tax {
    long on(long cents);
}
