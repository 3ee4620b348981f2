// A stand-in for app_process: HotSpot, with Android's own JNI glue and libbinder under the framework classes.
#include <binder/ProcessState.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <string>
#include <thread>
#include <vector>
#include "core_jni_helpers.h"
#define GLUE(X) X(util_Log) X(os_SystemProperties) X(os_SystemClock) X(os_Parcel) X(os_ServiceManager)
#define DECLARE(name) int register_android_##name(JNIEnv*);
#define REGISTER(name) register_android_##name(env);
namespace android { GLUE(DECLARE) }
DECLARE(os_Binder)
using namespace android;

static JavaVM* vm;
JNIEnv* AndroidRuntime::getJNIEnv() { return GetJNIEnvironment(vm); }
int AndroidRuntime::registerNativeMethods(JNIEnv* env, const char* type, const JNINativeMethod* methods, int count) {
  return jniRegisterNativeMethods(env, type, methods, count);
}

// libnativehelper's own versions look for fields that only Android's class library has.
static jclass fdClass;
static jfieldID fdField;
jobject AFileDescriptor_create(JNIEnv* e) { return e->NewObject(fdClass, e->GetMethodID(fdClass, "<init>", "()V")); }
int AFileDescriptor_getFd(JNIEnv* env, jobject fd) { return env->GetIntField(fd, fdField); }
void AFileDescriptor_setFd(JNIEnv* env, jobject fd, int value) { env->SetIntField(fd, fdField, value); }

static int startAttached(android_thread_func_t body, void* argument, const char* name, int32_t, size_t, void**) {
  std::thread([=, name = std::string(name ? name : "native")] {
    JNIEnv* env;
    JavaVMAttachArgs attach{JNI_VERSION_1_6, name.c_str(), nullptr};
    vm->AttachCurrentThreadAsDaemon(&env, &attach);
    body(argument);
    vm->DetachCurrentThread();
  }).detach();
  return 1;
}

static void freeNative(JNIEnv*, jclass, void (*function)(void*), void* pointer) { function(pointer); }

// The system calls behind our android.system.Os. Each returns minus errno when it fails.
static jint checked(long result) { return result < 0 ? -errno : result; }
static jint sysPipe(JNIEnv* env, jclass, jobject readEnd, jobject writeEnd) {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC)) return -errno;
  AFileDescriptor_setFd(env, readEnd, ends[0]);
  AFileDescriptor_setFd(env, writeEnd, ends[1]);
  return 0;
}
static jint sysStat(JNIEnv* env, jclass, jobject fd, jboolean links) {
  struct stat status;
  return fstat(AFileDescriptor_getFd(env, fd), &status) ? -errno : links ? status.st_nlink : status.st_mode;
}
static jint sysFcntl(JNIEnv* env, jclass, jobject fd, jint command, jint argument) {
  return checked(fcntl(AFileDescriptor_getFd(env, fd), command, argument));
}
static jint sysPoll(JNIEnv* env, jclass, jobject fd, jint events, jint millis) {
  pollfd one{AFileDescriptor_getFd(env, fd), short(events), 0};
  return checked(TEMP_FAILURE_RETRY(poll(&one, 1, millis)));
}

static jlong zero() { return 0; }
static void define(JNIEnv* env, const char* type, JNINativeMethod one) { RegisterMethodsOrDie(env, type, &one, 1); }
static std::string variable(const char* name) { return getenv(name) ?: ""; }

static void run(char** argv, char** end) {
  std::string self = realpath("/proc/self/exe", nullptr);
  auto path = "-Djava.class.path=" + self + ".classes:" + variable("BOOTCLASSPATH") + ":" + variable("CLASSPATH");
  std::vector<JavaVMOption> options{{path.c_str()}};
  while (argv < end && **argv == '-') options.push_back({*argv++});
  LOG_ALWAYS_FATAL_IF(end - argv < 2, "usage: app_process [-JVM_OPTION...] / MAIN [ARG...]");
  void* jvm = dlopen((variable("JAVA_HOME") + "/lib/server/libjvm.so").c_str(), RTLD_NOW | RTLD_GLOBAL);
  LOG_ALWAYS_FATAL_IF(!jvm, "%s", dlerror());
  JavaVMInitArgs init{JNI_VERSION_1_6, jint(options.size()), options.data(), false};
  JNIEnv* env;
  if (((decltype(&JNI_CreateJavaVM))dlsym(jvm, "JNI_CreateJavaVM"))(&vm, &env, &init)) _exit(1);

  fdClass = MakeGlobalRefOrDie(env, FindClassOrDie(env, "java/io/FileDescriptor"));
  fdField = GetFieldIDOrDie(env, fdClass, "fd", "I");
  define(env, "libcore/util/NativeAllocationRegistry", {"free", "(JJ)V", (void*)freeNative});
#define FD "Ljava/io/FileDescriptor;"
  define(env, "android/system/Os", {"getuid", "()I", (void*)getuid});
  define(env, "android/system/Os", {"getpid", "()I", (void*)getpid});
  define(env, "android/system/Os", {"sysPipe", "(" FD FD ")I", (void*)sysPipe});
  define(env, "android/system/Os", {"sysStat", "(" FD "Z)I", (void*)sysStat});
  define(env, "android/system/Os", {"sysFcntl", "(" FD "II)I", (void*)sysFcntl});
  define(env, "android/system/Os", {"sysPoll", "(" FD "II)I", (void*)sysPoll});
  define(env, "android/os/Trace", {"nativeGetEnabledTags", "()J", (void*)zero});
  define(env, "android/util/EventLog", {"writeEvent", "(I[Ljava/lang/Object;)I", (void*)zero});
  GLUE(REGISTER) REGISTER(os_Binder)
  androidSetCreateThreadFunc(startAttached);
  ProcessState::self()->startThreadPool();

  std::string name = argv[1];
  std::replace(name.begin(), name.end(), '.', '/');
  argv += 2;
  jobjectArray arguments = env->NewObjectArray(end - argv, env->FindClass("java/lang/String"), nullptr);
  for (int i = 0; argv + i < end; i++) env->SetObjectArrayElement(arguments, i, env->NewStringUTF(argv[i]));
  jclass type = env->FindClass(name.c_str());
  jmethodID main = type ? env->GetStaticMethodID(type, "main", "([Ljava/lang/String;)V") : nullptr;
  if (main) env->CallStaticVoidMethod(type, main, arguments);
  bool failed = env->ExceptionCheck();
  env->ExceptionDescribe();
  if (!failed) vm->DestroyJavaVM(); // waits for the threads that are not daemons
  _exit(failed);
}

// HotSpot does not want the process's first thread.
int main(int argc, char** argv) { std::thread(run, argv + 1, argv + argc).join(); }
