package example;

public final class Greeter extends IGreeter.Stub {
    @Override
    public String greet(String name) {
        return "Hello, " + name;
    }
}
