// Checks of an IInterop that are the same over the driver and over a socket. Each throws if it fails.
#pragma once
#include "interop.h"

inline sp<IBinder> service;

inline void values() {
  Call call(service, VALUES);
  Values().write(call.data);
  Values().expect(call.result());
}

inline void binders() {
  for (const sp<IBinder>& sent : {sp<IBinder>(), sp<IBinder>(new Interop), service}) {
    Call call(service, ECHO_BINDER);
    call.data.writeStrongBinder(sent);
    sp<IBinder> returned;
    CHECK_OK(call.result().readNullableStrongBinder(&returned));
    CHECK(returned == sent);
    CHECK(call.reply.readBool() == (sent == service));
  }
}

inline void nesting() {
  sp<Interop> callback = new Interop;
  CHECK(nest(service, callback, 40) == 40);
  CHECK(callback->nested == 20);
}

inline void pipes() {
  Pipe pipe;
  {
    Call call(service, FILL_PIPE);
    call.data.writeFileDescriptor(pipe.out.release(), true);
    call.result();
  }
  CHECK(readToEnd(pipe.in.get()) == kPipeText);

  os::ParcelFileDescriptor opened;
  CHECK_OK(Call(service, OPEN_PIPE).result().readParcelable(&opened));
  CHECK(readToEnd(opened.get()) == kPipeText);
}

inline void exceptions() {
  for (int32_t code : {-1, -2, -3, -4, -5, -7, -8}) {
    Call call(service, THROW);
    call.data.writeInt32(code);
    Status status = call.outcome();
    CHECK(status.exceptionCode() == code);
    CHECK(status.exceptionMessage() == "asked for");
    CHECK(status.serviceSpecificErrorCode() == (code == Status::EX_SERVICE_SPECIFIC ? 42 : 0));
    CHECK(call.reply.dataAvail() == 0);
  }
  Call failing(service, FAIL);
  failing.data.writeInt32(BAD_VALUE);
  CHECK(failing.send() == BAD_VALUE);
  CHECK(Call(service, 999).send() == UNKNOWN_TRANSACTION);
}

inline void oneway() {
  for (int i = 0; i < 1000; i++) {
    Call call(service, NOTE);
    call.data.writeInt32(i);
    CHECK_OK(call.send(IBinder::FLAG_ONEWAY));
  }
  int32_t count = 0;
  for (int tries = 0; tries < 1000 && count < 1000; tries++) {
    usleep(30'000);
    count = Call(service, NOTES).result().readInt32();
  }
  CHECK(count == 1000);
}
