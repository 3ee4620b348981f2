package io.jbinder.values;

import static org.assertj.core.api.Assertions.assertThat;

import io.jbinder.Parcel;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The two methods that the API check leaves out still link and compile as they were released. */
class ReleasedResultsTest {
    @Test
    void theirDescriptorsAreTheSame() throws NoSuchMethodException {
        assertThat(Parcel.class.getMethod("readArrayList", Class[].class).getReturnType())
                .isEqualTo(ArrayList.class);
        assertThat(Parcel.class.getMethod("readHashMap", Class[].class).getReturnType())
                .isEqualTo(HashMap.class);
    }

    @Test
    void theirElementsAreObjectsUnlessTheCallerSaysOtherwise() {
        try (Parcel parcel = Parcel.obtain()) {
            parcel.writeList(List.of(1, "a"));
            parcel.writeMap(Map.of("b", 2));
            parcel.setDataPosition(0);

            var inferredList = parcel.readArrayList();
            var inferredMap = parcel.readHashMap();
            ArrayList<Object> list = inferredList;
            HashMap<Object, Object> map = inferredMap;

            assertThat(list).containsExactly(1, "a");
            assertThat(map).isEqualTo(Map.of("b", 2));
        }
    }
}
