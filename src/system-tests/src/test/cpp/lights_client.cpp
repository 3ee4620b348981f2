// lights_client HASH: uses the lights HAL as a native client on libbinder does, for MockOnTheDriverTest.
// Releases: a14
#include "interop.h"

namespace {

constexpr uint32_t SET_LIGHT_STATE = 1, GET_LIGHTS = 2, GET_HASH = 0xfffffe, GET_VERSION = 0xffffff;

struct HwLight : Parcelable {
  int32_t id = 0, ordinal = 0;
  int8_t type = 0;
  status_t writeToParcel(Parcel*) const override { return INVALID_OPERATION; }
  status_t readFromParcel(const Parcel* in) override {
    if (in->readInt32() != 16) return BAD_VALUE;
    return in->readInt32(&id) ?: in->readInt32(&ordinal) ?: in->readByte(&type);
  }
};

Status call(const sp<IBinder>& lights, uint32_t code, const std::vector<int32_t>& words, Parcel* reply) {
  Parcel data;
  data.markForBinder(lights);
  CHECK_OK(data.writeInterfaceToken(String16(u"android.hardware.light.ILights")));
  for (int32_t word : words) CHECK_OK(data.writeInt32(word));
  CHECK_OK(lights->transact(code, data, reply));
  Status status;
  CHECK_OK(status.readFromParcel(*reply));
  return status;
}

void run(const std::string& hash) {
  sp<IBinder> lights = defaultServiceManager()->checkService(String16(u"android.hardware.light.ILights/default"));
  CHECK(lights != nullptr);
  CHECK(internal::Stability::requiresVintfDeclaration(lights));

  Parcel version, named, listed, set, refused;
  CHECK(call(lights, GET_VERSION, {}, &version).isOk() && version.readInt32() == 1);
  CHECK(call(lights, GET_HASH, {}, &named).isOk() && utf8(named.readString16()) == hash);

  std::vector<HwLight> all;
  CHECK(call(lights, GET_LIGHTS, {}, &listed).isOk());
  CHECK_OK(listed.readParcelableVector(&all));
  CHECK(all.size() == 1 && all[0].id == 1 && all[0].ordinal == 0 && all[0].type == 4 && listed.dataAvail() == 0);

  std::vector<int32_t> green = {all[0].id, /* not null */ 1, /* size */ 24, int32_t(0xff00ff00), /* timed */ 1, 0, 0, 0};
  CHECK(call(lights, SET_LIGHT_STATE, green, &set).isOk() && set.dataAvail() == 0);
  CHECK(call(lights, SET_LIGHT_STATE, green, &refused).exceptionCode() == Status::EX_UNSUPPORTED_OPERATION);
}

}  // namespace

int main(int, char** argv) {
  try {
    run(argv[1]);
  } catch (const std::exception& failure) {
    say(failure.what());
    return 1;
  }
  say("passed");
}
