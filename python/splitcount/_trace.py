import os, sys, time
def trace(search, text):
    if os.environ.get("SEDEBUG"):
        print(f"{time.process_time():5.2f}s ## {text}", file=sys.stderr)
