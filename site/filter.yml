# What every object or attribute inherits would bury a type's own members.
apiRules:
- exclude:
    uidRegex: ^System\.(Object|ValueType|Attribute|Exception)\.
