/** Commands for someone who writes a service: a project to start from, and a private device to run it on. */
@NullMarked
package io.jbinder.cli.project;

import org.jspecify.annotations.NullMarked;
