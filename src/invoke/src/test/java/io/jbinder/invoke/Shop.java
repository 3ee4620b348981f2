package io.jbinder.invoke;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The interfaces of these tests. */
final class Shop {
    static final String NAME = "shop.IShop";

    private Shop() {}

    static Interfaces open(Path folder) throws IOException {
        Path files = Files.createDirectories(folder.resolve("shop"));
        Files.writeString(files.resolve("IShop.aidl"), """
                package shop;
                interface IShop {
                    enum Size { SMALL = 1, LARGE }
                    parcelable Order { String item; int count = 3; Size size; }
                    interface ITill { long total(); }
                    int order(String buyer, in Order[] orders, ITill till, in @nullable ParcelFileDescriptor note);
                    Order last();
                    ITill openTill();
                    void tally(inout int[] sums, out String[] names, out Order order);
                    oneway void ring(int times);
                    @nullable Order find(long id);
                }
                """);
        return Interfaces.builder().aidl(folder).open();
    }
}
