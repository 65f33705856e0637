"""Swiss Block: a hidden book for large orders beside the lit one (SWX Europe, Directive 21)."""
