library_sources = files(run_command('sh', '-c', 'find * -name "*.c" -not -path "cli/*" | sort', check: true).stdout().split())
command_sources = files(run_command('sh', '-c', 'find cli -name "*.c" | sort', check: true).stdout().split())
data_files += files(run_command('sh', '-c', 'find profiles -type f | sort', check: true).stdout().split())
