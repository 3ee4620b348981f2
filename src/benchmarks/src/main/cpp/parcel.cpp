// Android's Parcel doing the work of ParcelBenchmark.java: each operation fills a new parcel and reads it back.
#include <binder/Parcel.h>
#include <binder/Parcelable.h>
#include <utils/String16.h>

#include <vector>

#include "measure.h"

using namespace android;

static const String16 TEXT("thirty-two characters of a name.");
static volatile long sink;

struct Entry : Parcelable {
  int32_t id = 1;
  int64_t time = 2;
  String16 name;

  status_t writeToParcel(Parcel *parcel) const override {
    size_t start = parcel->dataPosition();
    parcel->writeInt32(0);
    parcel->writeInt32(id);
    parcel->writeInt64(time);
    parcel->writeString16(name);
    size_t end = parcel->dataPosition();
    parcel->setDataPosition(start);
    parcel->writeInt32(end - start);
    parcel->setDataPosition(end);
    return OK;
  }

  status_t readFromParcel(const Parcel *parcel) override {
    size_t start = parcel->dataPosition();
    int32_t size = parcel->readInt32();
    parcel->readInt32(&id);
    parcel->readInt64(&time);
    parcel->readString16(&name);
    parcel->setDataPosition(start + size);
    return OK;
  }
};

template <typename Write, typename Read>
static void each(int operations, int items, Write write, Read read) {
  while (operations--) {
    Parcel parcel;
    for (int i = 0; i < items; i++) write(parcel, i);
    parcel.setDataPosition(0);
    long sum = 0;
    for (int i = 0; i < items; i++) sum += read(parcel);
    sink = sum;
  }
}

int main() {
  static const std::vector<int32_t> ARRAY(1024, 1);
  static Entry entry;
  entry.name = TEXT;
  measure("ints", [](int n) {
    each(n, 256, [](Parcel &p, int i) { p.writeInt32(i); }, [](Parcel &p) { return p.readInt32(); });
  }, 200000);
  measure("strings", [](int n) {
    each(n, 16, [](Parcel &p, int) { p.writeString16(TEXT); }, [](Parcel &p) { return p.readString16().size(); });
  }, 200000);
  measure("arrays", [](int n) {
    each(n, 4, [](Parcel &p, int) { p.writeInt32Vector(ARRAY); }, [](Parcel &p) {
      std::vector<int32_t> read;
      p.readInt32Vector(&read);
      return read.back();
    });
  }, 200000);
  measure("reused", [](int n) {
    static std::vector<int32_t> read(1024);
    each(n, 4, [](Parcel &p, int) { p.writeInt32Vector(ARRAY); }, [](Parcel &p) {
      p.readInt32Vector(&read);
      return read.back();
    });
  }, 200000);
  measure("parcelables", [](int n) {
    each(n, 16, [](Parcel &p, int) { p.writeParcelable(entry); }, [](Parcel &p) {
      Entry read;
      p.readParcelable(&read);
      return read.name.size();
    });
  }, 200000);
}
