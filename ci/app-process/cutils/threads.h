// Android's JNI glue includes this, but uses nothing of it, and our libcutils no longer has it.
