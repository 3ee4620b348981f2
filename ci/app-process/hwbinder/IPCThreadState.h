// No thread here ever serves a HIDL call.
namespace android::hardware {
struct IPCThreadState {
  static IPCThreadState* selfOrNull() { return nullptr; }
  const void* getServingStackPointer() { return nullptr; }
};
}
