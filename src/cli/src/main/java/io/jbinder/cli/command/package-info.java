/** What every command shares: its base class, common options, failures and exit codes. */
@NullMarked
package io.jbinder.cli.command;

import org.jspecify.annotations.NullMarked;
